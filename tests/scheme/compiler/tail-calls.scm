;; Each of these loops would pass the memory limit if it kept its frames.
;options --memory 256K
(define (show x) (write x) (newline))
(define rounds 40000)

(define (ping n) (if (= n 0) 'done (pong (- n 1))))
(define (pong n) (or (< n 0) (ping n)))
(show (ping rounds)) ;=> done

(define (unknown f n) (if (= n 0) 'done (f f (- n 1))))
(show (unknown unknown rounds)) ;=> done

(define (through-values n) (if (= n 0) 'done (call-with-values (lambda () (- n 1)) through-values)))
(show (through-values rounds)) ;=> done

(define (nested n)
  (let outer ((i n) (sum 0))
    (if (= i 0) sum (let inner ((j 2) (sum sum)) (if (= j 0) (outer (- i 1) sum) (inner (- j 1) (+ sum 1)))))))
(show (nested rounds)) ;=> 80000
