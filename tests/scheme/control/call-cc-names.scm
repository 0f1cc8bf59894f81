;; The two names are one procedure, in `eval` too.
(import (scheme base) (scheme eval) (scheme write))
(write (list (eq? call/cc call-with-current-continuation)
             (eq? call/cc (eval 'call-with-current-continuation (environment '(scheme base))))
             (map call/cc (list (lambda (k) (+ 1 (k 2)))))))
(newline) ;=> (#t #t (2))
