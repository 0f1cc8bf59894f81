;; R7RS 6.14: the clock and the process.
(define (show x) (write x) (newline))

(define before (current-jiffy))
(show (list (exact-integer? before) (<= before (current-jiffy)) (jiffies-per-second))) ;=> (#t #t 1000000)
(show (list (inexact? (current-second)) (> (current-second) 1e9))) ;=> (#t #t)
(show (map string? (command-line))) ;=> (#t)
(show (get-environment-variable "no such variable")) ;=> #f
(show (every (lambda (variable) (and (string? (car variable)) (string? (cdr variable))))
             (get-environment-variables))) ;=> #t

;; Unlike `exit`, `emergency-exit` runs no after thunk. The output so far is still delivered.
(dynamic-wind (lambda () #f) (lambda () (emergency-exit 3)) (lambda () (show 'after)))
;exit 3
