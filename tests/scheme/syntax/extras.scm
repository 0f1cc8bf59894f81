; Syntax from beyond the reports.
(define (show x) (write x) (newline))

(define ones (cons-stream 1 ones))
(show (car (force (cdr ones)))) ;=> 1
(show (receive (a . b) (values 1 2) (list a b))) ;=> (1 (2))
(show (list (and-let* ()) (and-let* ((x 1) ((> x 0)) x) (+ x 1)) (and-let* ((x #f)) 1) (and-let* ((x 3)))))
;=> (#t 2 #f 3)
(show (guard (e (#t (error-object-irritants e))) (assert (= 1 1)) (assert (= 1 2)))) ;=> ((= 1 2))
