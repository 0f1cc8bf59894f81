;; Keeps a tree of 32 MiB while it builds many small ones. It ends in a fault.
(define (build depth)
  (if (= depth 0) '() (cons (build (- depth 1)) (build (- depth 1)))))

(define (churn rounds)
  (do ((round 0 (+ round 1))) ((= round rounds) rounds)
    (build 14)))

(define (start depth)
  (let* ((kept (build depth))
         (rounds ((car (list churn)) 500)))
    (vector-ref kept rounds)))

(start 21)
