;;; R7RS 6.12: eval runs in the dynamic environment of its call.
(define (show x) (write x) (newline))

(show (eval '(* 7 3) (environment '(scheme base)))) ;=> 21
(show ((eval '(lambda (f x) (f x x)) (null-environment 5)) + 10)) ;=> 20
(show (guard (c ((symbol? c) c)) (eval '(raise 'inside) (interaction-environment)))) ;=> inside
(define p (make-parameter 1))
(show (parameterize ((p 2)) (eval '(p)))) ;=> 2
(show (call-with-values (lambda () (eval '(values 1 2) (scheme-report-environment 5))) list)) ;=> (1 2)
(show (let ((result (eval '(call/cc (lambda (k) k)) (interaction-environment))))
        (if (procedure? result) (result 'back) result))) ;=> back
(show (guard (c ((error-object? c) 'malformed)) (eval '(if) (interaction-environment)))) ;=> malformed
