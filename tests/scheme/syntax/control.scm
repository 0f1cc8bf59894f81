; R7RS 4.2.5 to 4.2.9.
(define (show x) (write x) (newline))

(define (from n) (delay (cons n (from (+ n 1)))))
(define (drop s n) (delay-force (if (= n 0) s (drop (cdr (force s)) (- n 1)))))
(show (car (force (drop (from 0) 5)))) ;=> 5
(show (promise? (force (delay (delay 1))))) ;=> #t
(define radix (make-parameter 10 (lambda (x) (* x 2))))
(show (list (radix) (parameterize ((radix 1)) (define r (radix)) r) (parameterize () (radix))))
;=> (20 2 20)
(define (catch x) (guard (c ((assq 'a c) => cdr) ((assq 'b c))) (raise x)))
(show (list (catch '((a . 42))) (catch '((b . 23))) (guard (c (else 'outer)) (catch '()))))
;=> (42 (b . 23) outer)
(show (guard (c (#t (radix))) (parameterize ((radix 2)) (raise 0)))) ;=> 20
(show (call-with-values (lambda () (guard (c (#f 0)) (values 1 2))) list)) ;=> (1 2)
(define range (case-lambda ((e) (range 0 e)) ((b e) (if (< b e) (cons b (range (+ b 1) e)) '())) (all (length all))))
(show (list (range 3) (range 3 5) (range) (range 1 2 3))) ;=> ((0 1 2) (3 4) 0 3)
