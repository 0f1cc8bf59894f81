;;; R7RS 6.10: procedure?, apply and multiple values.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(show (map procedure? (list car 'car (lambda (x) x) '(lambda (x) x)))) ;=> (#t #f #t #f)
(show (call/cc procedure?)) ;=> #t
(show (apply + (list 3 4))) ;=> 7
(define (compose f g) (lambda args (f (apply g args))))
(show ((compose sqrt *) 12 75)) ;=> 30

;; Through a variable, so that the library's own procedures run.
(define (unknown x) (car (list-copy (list x))))
(show ((unknown apply) list '())) ;=> ()
(show ((unknown apply) list 1 '(2))) ;=> (1 2)
(show ((unknown apply) list 1 2 3 '(4 5))) ;=> (1 2 3 4 5)
(show (apply apply (list apply + '((1 2))))) ;=> 3
(show (apply (unknown apply) + (append (iota 20) '((10))))) ;=> 200
(let ((arguments (list 1 2)))
  (show (eq? arguments (apply (lambda rest rest) arguments)))) ;=> #f
(fails (apply + 2)) ;=> apply needs a proper list, but got 2, an integer

(show (call-with-values (lambda () (values 4 5)) (lambda (a b) b))) ;=> 5
(show (call-with-values * -)) ;=> -1
(show ((unknown call-with-values) (lambda () ((unknown values) 1 2 3)) list)) ;=> (1 2 3)
(show ((unknown call-with-values) values list)) ;=> ()
(show (all (apply values (iota 15)))) ;=> (0 1 2 3 4 5 6 7 8 9 10 11 12 13 14)
(show (+ 1 ((unknown values) 2))) ;=> 3
