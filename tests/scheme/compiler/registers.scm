;; More values than registers, and moves that form cycles.
(define (show x) (write x) (newline))

(define (rotate n a b c d e f g h i j k l m o p q r s)
  (if (= n 0) (list a b c d e f g h i j k l m o p q r s) (rotate (- n 1) b c d e f g h i j k l m o p q r s a)))
(show (rotate 2 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18))
;=> (3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 1 2)

(define (late a b c d e f g h i j k l m . rest) (list a l m rest))
(show (apply late (iota 13))) ;=> (0 11 12 ())
(show (late 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14)) ;=> (0 11 12 (13 14))

(show (let-values (((a b c d e f g h i j k l m n) (apply values (iota 14)))) (list a l m n))) ;=> (0 11 12 13)

;; Each closure made in a loop keeps that round's variable.
(show (do ((i 0 (+ i 1)) (all '() (cons (lambda () (set! i (* i 10)) i) all))) ((= i 3) (map (lambda (f) (f)) all))))
;=> (20 10 0)
