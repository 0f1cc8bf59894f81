;; R7RS 6.8: vectors.
(include "support/show.scm")

(show '#(0 (2 2 2 2) "Anna") #(1 b)) ;=> #(0 (2 2 2 2) "Anna") #(1 b)
(show (vector? #()) (vector? '(1)) (vector? "a") (vector? #u8())) ;=> #t #f #f #f
(show (make-vector 2 'a) (make-vector 0) (vector-length (make-vector 1000))) ;=> #(a a) #() 1000
(show (vector 'a 'b 'c) (vector) (apply vector '(1 2)) (map vector-length '(#() #(1)))) ;=> #(a b c) #() #(1 2) (0 1)
(show (vector-ref '#(1 1 2 3 5 8 13 21) 5)) ;=> 8
(show (vector-ref '#(1 1 2 3 5 8 13 21) (exact (round (* 2 (acos -1)))))) ;=> 13
(let ((v (vector 0 '(2 2 2 2) "Anna")))
  (vector-set! v 1 '("Sue" "Sue"))
  (show v) ;=> #(0 ("Sue" "Sue") "Anna")
  (apply vector-set! v '(0 first))
  (show (apply vector-ref v '(0)))) ;=> first

(define song '#(dah dah didah))
(show (vector->list song) (vector->list song 1) (vector->list song 1 2)) ;=> (dah dah didah) (dah didah) (dah)
(show (list->vector '(dididit dah)) (list->vector '()) (vector->list #())) ;=> #(dididit dah) #() ()
(show (string->vector "ABC") (string->vector "ABC" 1) (string->vector "ABC" 1 2)) ;=> #(#\A #\B #\C) #(#\B #\C) #(#\B)
(show (vector->string #(#\1 #\2 #\3)) (vector->string #(1 #\2 #\3) 1) (vector->string #(1 #\2 3) 1 2)) ;=> "123" "23" "2"
(show (string->vector "") (vector->string #())) ;=> #() ""

(let* ((a #(1 8 2 8)) (b (vector-copy a)))
  (vector-set! b 0 3)
  (show a b (vector-copy b 1 3) (vector-copy b 3) (vector-copy b 4))) ;=> #(1 8 2 8) #(3 8 2 8) #(8 2) #(8) #()
(show (vector-append #(a b c) #(d e f)) (vector-append) (vector-append #() #(1) #(2))) ;=> #(a b c d e f) #() #(1 2)

(define (after change) (let ((v (vector 1 2 3 4 5))) (change v) v))
(show (after (lambda (v) (vector-copy! v 1 #(a b c d e) 0 2)))) ;=> #(1 a b 4 5)
(show (after (lambda (v) (vector-copy! v 0 #(a b c d e))))) ;=> #(a b c d e)
(show (after (lambda (v) (vector-copy! v 3 #(a b c d e) 3)))) ;=> #(1 2 3 d e)
(show (after (lambda (v) (vector-copy! v 1 v 0 3)))) ;=> #(1 1 2 3 5)
(show (after (lambda (v) (vector-copy! v 0 v 2)))) ;=> #(3 4 5 4 5)
(show (after (lambda (v) (vector-fill! v 'smash 2 4)))) ;=> #(1 2 smash smash 5)
(show (after (lambda (v) (vector-fill! v 0))) (after (lambda (v) (vector-fill! v 0 3)))) ;=> #(0 0 0 0 0) #(1 2 3 0 0)

;; An old vector keeps the new objects that are put in it.
(define old (make-vector 4 #f))
(vector-fill! old (list 'filled) 0 2)
(vector-copy! old 2 (vector (list 'copied) (string #\s)))
(make-list 100 0)
(show old) ;=> #((filled) (filled) (copied) "s")
