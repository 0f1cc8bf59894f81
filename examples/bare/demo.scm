; Closures, the library, big numbers, a handler and a few collections.
(define (factorial n)
  (if (= n 0) 1 (* n (factorial (- n 1)))))
(do ((i 0 (+ i 1))) ((= i 100))
  (map factorial (iota 10)))
(display (guard (e ((string? e) e))
           (raise (number->string (factorial 25)))))
(newline)
