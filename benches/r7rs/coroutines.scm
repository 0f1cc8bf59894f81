;; Re-entered continuations: a generator consumed by a deep recursion, and a backtracking search.
(import (scheme base) (scheme write))

(define (leaf-generator tree)
  (define return #f)
  (define (resume ignored)
    (let walk ((tree tree))
      (if (pair? tree)
          (begin (walk (car tree)) (walk (cdr tree)))
          (call/cc (lambda (k) (set! resume k) (return tree)))))
    (return 'done))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (balanced low high)
  (if (= low high)
      low
      (let ((middle (quotient (+ low high) 2)))
        (cons (balanced low middle) (balanced (+ middle 1) high)))))

;; Not a tail call, so each switch happens on a deeper stack.
(define (drain next)
  (let ((item (next)))
    (if (eq? item 'done) '() (cons item (drain next)))))

(define fail #f)
(define (choose low high)
  (let ((earlier fail))
    (call/cc
     (lambda (chosen)
       (do ((n low (+ n 1))) ((> n high))
         (call/cc (lambda (retry) (set! fail (lambda () (retry #f))) (chosen n))))
       (set! fail earlier)
       (earlier)))))

(define (count-right-triangles limit)
  (let ((found 0))
    (call/cc
     (lambda (finish)
       (set! fail (lambda () (finish found)))
       (let* ((a (choose 1 limit)) (b (choose a limit)) (c (choose b limit)))
         (when (= (* c c) (+ (* a a) (* b b))) (set! found (+ found 1)))
         (fail))))))

(define rounds 3)
(define tree (balanced 1 2000))
(write (list (do ((i 0 (+ i 1)) (sum 0 (+ sum (apply + (drain (leaf-generator tree)))))) ((= i rounds) sum))
             (count-right-triangles 60)))
(newline)
