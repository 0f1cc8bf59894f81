; R7RS 4.2.1.
(define (show x) (write x) (newline))

(show (cond ((> 3 3) 'greater) ((< 3 3) 'less) (else 'equal))) ;=> equal
(show (cond ((assv 'b '((a 1) (b 2))) => cadr) (else #f))) ;=> 2
(show (cond (#f 1) ((memq 'c '(a c d))))) ;=> (c d)
(show (let ((=> #f)) (cond (#t => 'ok)))) ;=> ok
(show (let ((else #f)) (cond (else 1) (#t 2)))) ;=> 2
(define (kind x)
  (case x
    ((2 3 5 7) 'prime)
    ((a) => (lambda (x) (list x x)))
    (() 'never)
    ((#\a 2.5 ()) 'odd 'other)
    (else => list)))
(show (map kind '(3 a #\a 2.5 () 9))) ;=> (prime (a a) other other other (9))
(show (list (and) (and 1 2) (and 1 #f (car 0)) (or) (or #f 2 (car 0)))) ;=> (#t 2 #f #f 2)
(show (list (when (= 1 1) 'a 'b) (unless (= 1 2) 'c 'd))) ;=> (b d)
(show (cond-expand ((and r7rs (not nothing) (or no (library (scheme base)))) 'yes) (else 'no))) ;=> yes
(show (cond-expand ((library (no such)) 1) ((or) 2) ((and) 3))) ;=> 3
