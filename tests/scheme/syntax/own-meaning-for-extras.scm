; A portable program may use these names for itself, even above their definitions.
(define (show x) (write x) (newline))

(define (f) (list (assert 1) (receive 2)))
(define (assert x) (+ x 1))
(define (receive x) (* x 2))
(show (f)) ;=> (2 4)
