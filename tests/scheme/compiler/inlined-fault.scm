;; A fault in inlined code has its own place, and lists its callers.
(define (inner x) (car x))
(define (middle x) (inner x))
(define (outer x) (+ 1 (middle x)))
(outer 5)
;exit 255
;stderr inlined-fault.scm:2:19
;stderr middle
;stderr outer
