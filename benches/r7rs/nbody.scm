;; Bodies under gravity: floats read from vectors and written back.
(import (scheme base) (scheme inexact) (scheme write))

;; A body is #(x y z vx vy vz mass).
(define (planet n)
  (let* ((radius (* 1.5 n)) (speed (/ (sqrt radius))) (side (if (odd? n) 1.0 -1.0)))
    (vector (* side radius) 0.0 (* 0.02 n) 0.0 (* side speed) 0.0 (/ 0.0005 n))))
(define bodies (list->vector (cons (vector 0.0 0.0 0.0 0.0 0.0 0.0 1.0) (map planet '(1 2 3 4 5 6)))))
(define count (vector-length bodies))

(define-syntax increase!
  (syntax-rules ()
    ((_ body field amount) (vector-set! body field (+ (vector-ref body field) amount)))))

(define (for-each-pair visit)
  (do ((i 0 (+ i 1))) ((= i count))
    (do ((j (+ i 1) (+ j 1))) ((= j count))
      (let ((a (vector-ref bodies i)) (b (vector-ref bodies j)))
        (visit a b
               (- (vector-ref b 0) (vector-ref a 0))
               (- (vector-ref b 1) (vector-ref a 1))
               (- (vector-ref b 2) (vector-ref a 2)))))))

(define (advance! dt)
  (for-each-pair
   (lambda (a b dx dy dz)
     (let* ((squared (+ (* dx dx) (* dy dy) (* dz dz)))
            (pull (/ dt (* squared (sqrt squared))))
            (on-a (* pull (vector-ref b 6)))
            (on-b (- (* pull (vector-ref a 6)))))
       (increase! a 3 (* dx on-a))
       (increase! a 4 (* dy on-a))
       (increase! a 5 (* dz on-a))
       (increase! b 3 (* dx on-b))
       (increase! b 4 (* dy on-b))
       (increase! b 5 (* dz on-b)))))
  (vector-for-each (lambda (body)
                     (do ((axis 0 (+ axis 1))) ((= axis 3))
                       (increase! body axis (* dt (vector-ref body (+ axis 3))))))
                   bodies))

(define (energy)
  (let ((total 0.0))
    (vector-for-each
     (lambda (body)
       (do ((axis 3 (+ axis 1))) ((= axis 6))
         (set! total (+ total (* 0.5 (vector-ref body 6) (square (vector-ref body axis)))))))
     bodies)
    (for-each-pair
     (lambda (a b dx dy dz)
       (set! total (- total (/ (* (vector-ref a 6) (vector-ref b 6)) (sqrt (+ (* dx dx) (* dy dy) (* dz dz))))))))
    total))

(define (show x) (write (exact (round (* x 1e8)))) (newline))

(define steps 25000)
(do ((i 0 (+ i 1))) ((= i steps)) (advance! 0.005))
(show (energy))
(vector-for-each (lambda (body) (show (/ (vector-ref body 0) 1000.0))) bodies)
