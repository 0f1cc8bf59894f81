;; R7RS 6.11: what error objects hold.
(include "support/show.scm")

(define (caught thunk) (guard (e (#t e)) (thunk)))
(define (kinds e) (list (error-object? e) (file-error? e) (read-error? e)))

(define made (caught (lambda () (error "out of cheese" 1 '(2) "three"))))
(show (error-object-message made) (error-object-irritants made)) ;=> "out of cheese" (1 (2) "three")
(show (error-object-irritants (caught (lambda () (error "alone"))))) ;=> ()
(show (kinds made) (kinds 'symbol) (kinds (caught (lambda () (vector-ref (vector) 0))))) ;=> (#t #f #f) (#f #f #f) (#t #f #f)
(show (kinds (caught (lambda () (open-input-file "no such folder/no such file"))))) ;=> (#t #t #f)
(show (kinds (caught (lambda () (read (open-input-string ")")))))) ;=> (#t #f #t)
