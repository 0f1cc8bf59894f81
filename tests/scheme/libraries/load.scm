(load "support/parts/loaded.scm")
(define (show x) (write x) (newline))
(show (double sides)) ;=> 8
