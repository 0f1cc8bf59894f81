;;; R7RS 4.2.7: guard.
(define (show x) (write x) (newline))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(define (classify raised)
  (guard (c ((assq 'a c) => cdr) ((assq 'b c))) (raise raised)))
(show (list (classify '((a . 42))) (classify '((b . 23))))) ;=> (42 (b . 23))
(show (all (guard (c (#f 0)) (values 1 2)))) ;=> (1 2)
(show (all (guard (c (else (values c c))) (raise 3)))) ;=> (3 3)
(show (procedure? (guard (c (else 'caught)) (lambda () 'not-called)))) ;=> #t
(show (guard (c ((symbol? c) (list 'outer c))) (guard (c (else (raise 'from-clause))) (raise 1))))
;=> (outer from-clause)
(show (guard (c ((symbol? c) (list 'outer c))) (guard (c ((raise 'from-test) 0)) (raise 1))))
;=> (outer from-test)

;; With no clause for it, the condition is raised again where it was, and can be continued.
(show (with-exception-handler
       (lambda (c) 10)
       (lambda () (guard (c ((string? c) 'string)) (+ 1 (raise-continuable 'go-on)))))) ;=> 11

;; The tests run outside the body's extent.
(define p (make-parameter 'guard))
(guard (c (else (display "caught")))
  (guard (c ((begin (display (p)) (display " ") #f)))
    (dynamic-wind (lambda () (display "in "))
                  (lambda () (parameterize ((p 'body)) (raise 0)))
                  (lambda () (display "out ")))))
(newline) ;=> in out guard in out caught

;; A guard that has returned takes nothing, until a continuation goes back into it.
(show (guard (c (else (list 'outer c)))
        (guard (c (else 'inner)) 0)
        (raise 'later))) ;=> (outer later)
(show (let ((result (guard (c (else (list 'inner c))) ((call/cc (lambda (k) (lambda () k)))))))
        (if (procedure? result) (result (lambda () (raise 'again))) result))) ;=> (inner again)
