;; Places eight queens so that none attacks another.

(define size 8)

(define (safe? column placed)
  (let check ((rest placed) (distance 1))
    (or (null? rest)
        (and (not (= (car rest) column))
             (not (= (abs (- (car rest) column)) distance))
             (check (cdr rest) (+ distance 1))))))

(define (solutions placed)
  (if (= (length placed) size)
      (list placed)
      (append-map (lambda (column)
                    (if (safe? column placed)
                        (solutions (cons column placed))
                        '()))
                  (iota size))))

(define (draw row)
  (do ((column 0 (+ column 1)))
      ((= column size) (newline))
    (display (if (= column row) " Q" " ."))))

(let ((all (solutions '())))
  (for-each draw (car all))
  (display (length all))
  (display " solutions\n"))
