; R7RS 4.3.1. Definitions are seen outside only where the forms could not be a body.
(define (show x) (write x) (newline))

(define (f) 'procedure)
(show (let-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g))) ;=> procedure
(show (letrec-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g))) ;=> macro
(show (let ((x 1)) (let-syntax ((two (syntax-rules () ((_) 2)))) (define x (two)) 3) x)) ;=> 1
(show (let () (let-syntax ((f (syntax-rules () ((_) 'macro)))) (define (g) (list (f) 'f))) (list (g) (f))))
;=> ((macro f) procedure)
(letrec-syntax ((f (syntax-rules () ((_ name) (f name 5)) ((_ name value) (define name value)))))
  (f five))
(show (list five (f))) ;=> (5 procedure)
