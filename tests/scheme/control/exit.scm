;;; R7RS 6.14: exit runs the after thunks, innermost first.

(define (after text thunk) (dynamic-wind list thunk (lambda () (display text) (newline))))
(after "outer" (lambda () (after "inner" (lambda () (guard (c (#t 'not-an-exception)) (exit 7))))))
;=> inner
;=> outer
;exit 7
