;; Press Run. Then look under Stages and Debug,
;; or try (factorial 100) in the REPL.

(define (factorial n)
  (if (= n 0)
      1
      (* n (factorial (- n 1)))))

(define (show n)
  (display n)
  (display "! = ")
  (display (factorial n))
  (newline))

(for-each show '(5 10 20 30))
