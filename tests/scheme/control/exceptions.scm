;;; R7RS 6.11: handlers, raise and error objects.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(show (call/cc (lambda (k)
                 (with-exception-handler (lambda (c) (k (list 'caught c)))
                                         (lambda () (+ 1 (raise 'an-error))))))) ;=> (caught an-error)
(show (with-exception-handler (lambda (c) 42) (lambda () (+ (raise-continuable "why") 23)))) ;=> 65
(show (all (with-exception-handler (lambda (c) (values c c)) (lambda () (raise-continuable 1))))) ;=> (1 1)

;; A handler runs under the handlers outside it, and is back in place when it has returned.
(show (with-exception-handler
       (lambda (c) (list 'outer c))
       (lambda ()
         (with-exception-handler
          (lambda (c) (raise-continuable (list 'inner c)))
          (lambda () (let ((a (raise-continuable 1))) (list a (raise-continuable 2))))))))
;=> ((outer (inner 1)) (outer (inner 2)))

(fails (with-exception-handler list (lambda () (raise 'oops))))
;=> the exception handler returned after oops was raised
(fails (with-exception-handler 'handler list))
;=> with-exception-handler needs a procedure as its handler, but got handler, a symbol

(define (caught thunk) (call/cc (lambda (k) (with-exception-handler k thunk))))
(let ((c (caught (lambda () (error "no such thing:" 'a "b" 3)))))
  (show (list (error-object? c) (error-object-message c) (error-object-irritants c) (read-error? c) (file-error? c))))
;=> (#t "no such thing:" (a "b" 3) #f #f)
(show (map error-object? (list 'a "b" (caught (lambda () (car 0)))))) ;=> (#f #f #t)
(show (read-error? (caught (lambda () (read (open-input-string ")")))))) ;=> #t
(show (file-error? (caught (lambda () (open-input-file "no such file"))))) ;=> #t
