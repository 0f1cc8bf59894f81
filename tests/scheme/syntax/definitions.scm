; R7RS 5.3, with definitions mixed among expressions.
(define (show x) (write x) (newline))

(define-values (q r) (floor/ 17 5))
(define-values (head . tail) (values 1 2 3))
(define-values all (values))
(define-values () (values))
(show (list q r head tail all)) ;=> (3 2 1 (2 3) ())
(define (inner)
  (define (twice) (* 2 base))
  (begin (define base 4) (begin))
  (define-values (a . b) (values (twice) 1))
  (set! base 5)
  (define c (twice))
  (list a b c))
(show (inner)) ;=> (8 (1) 10)
(show (let () (define x 1) (define x (+ x 1)) x)) ;=> 2
(show ((lambda (x) (define (get) x) (define x 2) (get)) 1)) ;=> 2
(begin (define one 1) (define (two) (+ one one)))
(show (two)) ;=> 2
