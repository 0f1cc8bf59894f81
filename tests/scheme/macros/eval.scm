; Top-level macros reach eval, and those that eval defines stay.
(define (show x) (write x) (newline))

(define-syntax define-getter
  (syntax-rules () ((_ name) (begin (define hidden 7) (define-syntax name (syntax-rules () ((_) hidden)))))))
(define-getter get)
(define (run form) (eval form (interaction-environment)))
(run '(define-syntax twice (syntax-rules () ((_ e) (list e e)))))
(show (run '(twice (get)))) ;=> (7 7)
(show (guard (e ((error-object? e) 'refused)) (run '(twice)))) ;=> refused
(show (eval '(let ((f (lambda (x) x))) (f 1)) (null-environment 5))) ;=> 1
(show (guard (e (#t 'unbound)) (eval 'car (null-environment 5)))) ;=> unbound
(show (eval '(p:+ 1 (sin 0)) (environment '(prefix (scheme base) p:) '(scheme inexact)))) ;=> 1
