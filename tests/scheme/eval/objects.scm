;;; Code given to eval may hold objects that have no spelling.
(define (show x) (write x) (newline))
(define-record-type point (make-point x) point? (x point-x))
(define p (make-point 3))

(show (eval `(,car '(1 2)))) ;=> 1
(show (eval `(,(lambda (x) (* x x)) 5) (null-environment 5))) ;=> 25
(show (eval `(+ 1 (,point-x ,p)) (environment '(scheme base)))) ;=> 4
(show (eq? p (eval p))) ;=> #t
(show (eq? p (vector-ref (cadr (eval `'(a #(,p)))) 0))) ;=> #t
(show (eval `(list (symbol? ',p) (procedure? ',car) (eof-object? ,(eof-object))))) ;=> (#f #t #t)

(eval `(define-syntax the-point (syntax-rules () ((_) ,p))))
(show (eval `(list (,point-x (the-point)) (,cdr '(1 . 2))))) ;=> (3 2)
