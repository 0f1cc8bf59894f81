;; A ray tracer with shadows and reflections: floats in short-lived records.
(import (scheme base) (scheme inexact) (scheme write))

(define-record-type vec (make-vec x y z) vec? (x vec-x) (y vec-y) (z vec-z))
(define-record-type sphere (make-sphere centre radius colour shine) sphere?
  (centre sphere-centre) (radius sphere-radius) (colour sphere-colour) (shine sphere-shine))
(define-record-type hit (make-hit distance sphere) hit? (distance hit-distance) (sphere hit-sphere))

(define (add a b) (make-vec (+ (vec-x a) (vec-x b)) (+ (vec-y a) (vec-y b)) (+ (vec-z a) (vec-z b))))
(define (sub a b) (make-vec (- (vec-x a) (vec-x b)) (- (vec-y a) (vec-y b)) (- (vec-z a) (vec-z b))))
(define (scale k a) (make-vec (* k (vec-x a)) (* k (vec-y a)) (* k (vec-z a))))
(define (dot a b) (+ (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))
(define (unit a) (scale (/ 1.0 (sqrt (dot a a))) a))

(define scene
  (let place ((i 0) (spheres (list (make-sphere (make-vec 0.0 -1001.0 0.0) 1000.0 (make-vec 0.8 0.8 0.7) 0.25))))
    (if (= i 12)
        spheres
        (let ((column (inexact (remainder i 4))) (row (inexact (quotient i 4))))
          (place (+ i 1)
                 (cons (make-sphere (make-vec (- (* 2.0 column) 3.0) (* 0.75 row) (+ 6.0 (* 2.0 row)))
                                    (+ 0.6 (* 0.1 column))
                                    (make-vec (* 0.25 column) (* 0.4 row) 0.75)
                                    (if (even? i) 0.5 0.0))
                       spheres))))))
(define light (unit (make-vec -1.0 2.0 -1.5)))
(define sky (make-vec 0.3 0.5 0.9))

(define (distance-to sphere origin direction)
  (let* ((offset (sub (sphere-centre sphere) origin))
         (along (dot offset direction))
         (gap (- (square (sphere-radius sphere)) (- (dot offset offset) (square along)))))
    (and (positive? gap)
         (let ((distance (- along (sqrt gap))))
           (and (> distance 1e-6) distance)))))

(define (nearest origin direction)
  (let search ((spheres scene) (best #f))
    (if (null? spheres)
        best
        (let ((distance (distance-to (car spheres) origin direction)))
          (search (cdr spheres)
                  (if (and distance (or (not best) (< distance (hit-distance best))))
                      (make-hit distance (car spheres))
                      best))))))

(define (trace-ray origin direction bounces)
  (let ((found (nearest origin direction)))
    (if (not found)
        sky
        (let* ((ball (hit-sphere found))
               (point (add origin (scale (hit-distance found) direction)))
               (normal (unit (sub point (sphere-centre ball))))
               (lit (if (nearest point light) 0.0 (max 0.0 (dot normal light))))
               (matte (scale (+ 0.1 (* 0.9 lit)) (sphere-colour ball)))
               (shine (sphere-shine ball)))
          (if (or (= bounces 0) (zero? shine))
              matte
              (let ((mirrored (sub direction (scale (* 2.0 (dot direction normal)) normal))))
                (add (scale (- 1.0 shine) matte) (scale shine (trace-ray point mirrored (- bounces 1))))))))))

(define (render size)
  (define image (make-bytevector (* 3 size size) 0))
  (define eye (make-vec 0.0 1.0 -1.0))
  (define (put! at level) (bytevector-u8-set! image at (exact (floor (* 255.0 (min 1.0 level))))))
  (do ((y 0 (+ y 1))) ((= y size) image)
    (do ((x 0 (+ x 1))) ((= x size))
      (let* ((direction (unit (make-vec (- (/ (inexact x) size) 0.5) (- 0.4 (/ (inexact y) size)) 1.0)))
             (colour (trace-ray eye direction 4))
             (at (* 3 (+ x (* y size)))))
        (put! at (vec-x colour))
        (put! (+ at 1) (vec-y colour))
        (put! (+ at 2) (vec-z colour))))))

(define size 115)
(let ((image (render size)))
  (write (do ((i 0 (+ i 1)) (sum 0 (+ sum (bytevector-u8-ref image i)))) ((= i (bytevector-length image)) sum)))
  (newline))
