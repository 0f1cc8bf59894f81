; R7RS 4.1: variables, literals, calls, lambda, if and set!.
(define (show x) (write x) (newline))

(define x 28)
(show (list x 'a '#(a b) '(+ 1 2) ''a '() "abc" 145932 #\a #t #(1 x)))
;=> (28 a #(a b) (+ 1 2) (quote a) () "abc" 145932 #\a #t #(1 x))
(show ((if #f + *) 3 4)) ;=> 12
(show (list ((lambda all all) 3 4 5) ((lambda (a b . more) more) 3 4 5 6))) ;=> ((3 4 5) (5 6))
(show (list (if (> 3 2) 'yes 'no) (if '() 1 2) (if 0 1 2))) ;=> (yes 1 1)
(set! x (+ x 1))
(show x) ;=> 29
(show (let ((ring '#0=(a b . #0#))) (list (caddr ring) (eq? ring (cddr ring))))) ;=> (a #t)
