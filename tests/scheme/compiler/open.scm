;; With eval in reach, inlined primitives and loops notice a redefinition.
(define (show x) (write x) (newline))
(define (first l) (car l))
(show (first '(1 2))) ;=> 1
(eval '(define car cdr) (interaction-environment))
(show (first '(1 2))) ;=> (2)

(define (count n)
  (if (= n 2) (eval '(set! count (lambda (n) (list 'replaced n))) (interaction-environment)))
  (count (+ n 1)))
(show (count 0)) ;=> (replaced 3)
