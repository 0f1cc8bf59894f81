;;; A second return from a map leaves the first result alone.
(define (show x) (write x) (newline))

;; Returns from `mapper` once as it is, and then again through the continuation of each item.
(define (all-returns mapper items replacement)
  (let ((pending '()) (results '()))
    (let ((result (mapper (lambda (item)
                            (call/cc (lambda (k)
                                       (if (null? results) (set! pending (append pending (list k))))
                                       item)))
                          items)))
      (set! results (cons result results))
      (if (null? pending)
          (reverse results)
          (let ((k (car pending)))
            (set! pending (cdr pending))
            (k replacement))))))

(show (all-returns map '(1 2 3) 0)) ;=> ((1 2 3) (0 2 3) (1 0 3) (1 2 0))
(show (all-returns vector-map '#(1 2 3) 0)) ;=> (#(1 2 3) #(0 2 3) #(1 0 3) #(1 2 0))
(show (all-returns string-map "abc" #\-)) ;=> ("abc" "-bc" "a-c" "ab-")
(show (all-returns filter '(1 2 3) #f)) ;=> ((1 2 3) (2 3) (1 3) (1 2))
