; R7RS 5.2.
(import (except (scheme base) car)
        (rename (only (scheme base) car cdr) (car cdr) (cdr car))
        (prefix (rename (scheme char) (char-upcase up)) c:)
        (scheme write))
(define (show x) (write x) (newline))
(show (list (car '(1 2)) (cdr '(1 2)) (c:up #\a))) ;=> ((2) 1 #\A)
(show (guard (e ((error-object? e) 'unbound)) char-upcase)) ;=> unbound
