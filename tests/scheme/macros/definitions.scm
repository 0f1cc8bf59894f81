; Macros that define variables, records and other macros.
(define (show x) (write x) (newline))

(define-syntax define-like-begin
  (syntax-rules () ((_ name) (define-syntax name (syntax-rules () ((_ e (... ...)) (begin e (... ...))))))))
(define-like-begin sequence)
(show (sequence 1 2 3)) ;=> 3
(define-syntax define-counter
  (syntax-rules () ((_ next) (begin (define (next) (bump!) n) (define (bump!) (set! n (+ n 1))) (define n 0)))))
(define n 100)
(define-counter a)
(define-counter b)
(show (let* ((x (a)) (y (a)) (z (b))) (list x y z n))) ;=> (1 2 1 100)
(define-syntax define-box
  (syntax-rules () ((_ make get) (define-record-type box (make value) box? (value get)))))
(define-box make-a get-a)
(define-box make-b get-b)
(show (list (get-a (make-a 1)) (get-b (make-b 2)))) ;=> (1 2)
(show (let () (define (f) (later)) (define-syntax later (syntax-rules () ((_) (g)))) (define (g) 42) (f)))
;=> 42
(define-syntax version (syntax-rules () ((_) 1)))
(define (old) (version))
(define-syntax version (syntax-rules () ((_) 2)))
(define (new) (version))
(define (version) 3)
(show (list (old) (new) (version))) ;=> (1 2 3)
