;;; R7RS 6.14: emergency-exit runs no after thunk.

(dynamic-wind (lambda () (display "before") (newline)) ;=> before
              (lambda () (emergency-exit #f))
              (lambda () (display "after")))
;exit 1
