;; Variables, loops and escapes when a call returns more than once.
(define (show x) (write x) (newline))

(define (count-returns)
  (let ((n 0) (k #f))
    (set! k (call/cc values))
    (set! n (+ n 1))
    (if (< n 3) (k k) n)))
(show (count-returns)) ;=> 3

(define (map-twice)
  (let ((k #f) (results '()))
    (let ((result (map (lambda (x) (call/cc (lambda (c) (if (= x 2) (set! k c)) x))) '(1 2 3))))
      (set! results (cons result results))
      (if (null? (cdr results)) (k 20) results))))
(show (map-twice)) ;=> ((1 20 3) (1 2 3))

(define (first-odd rows)
  (call/cc
   (lambda (return)
     (for-each (lambda (row) (do ((l row (cdr l))) ((null? l)) (if (odd? (car l)) (return (car l))))) rows)
     'none)))
(show (list (first-odd '((2 4) (6 7 9))) (first-odd '((2))))) ;=> (7 none)

;; An escape from inside another procedure still leaves its extent.
(show (call/cc (lambda (k) (dynamic-wind list (lambda () (k 1)) (lambda () (display "out ")))))) ;=> out 1
(show (call-with-values (lambda () (call/cc (lambda (k) (k 1 2) 3))) list)) ;=> (1 2)
(show (call/cc (lambda (k) (let deep ((n 3)) (if (= n 0) (k 'bottom) (+ 1 (deep (- n 1)))))))) ;=> bottom
