;;; R7RS 6.10: map and for-each, on lists, vectors and strings.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))

(show (map cadr '((a b) (d e) (g h)))) ;=> (b e h)
(show (map + '(1 2 3) '(4 5 6 7))) ;=> (5 7 9)
(show (map list '(1 2) '(a b c) '(x y z))) ;=> ((1 a x) (2 b y))
(show (map + (circular-list 10 20) '(1 2 3))) ;=> (11 22 13)
(show (map + (circular-list 1) '(1 2) (circular-list 5))) ;=> (7 8)
(show (let ((count 0)) (map (lambda (ignored) (set! count (+ count 1)) count) '(a b c)))) ;=> (1 2 3)
(show (apply map + (make-list 14 '(1 2)))) ;=> (14 28)

(for-each write '(1 2 3))
(for-each (lambda (a b) (write (list a b))) '(1 2) (circular-list 'x))
(for-each (lambda (a b c) (write (+ a b c))) '(1 2) '(1 2 3) '(1 2))
(newline) ;=> 123(1 x)(2 x)36

(show (vector-map cadr '#((a b) (d e)))) ;=> #(b e)
(show (vector-map + '#(1 2 3) '#(4 5 6 7))) ;=> #(5 7 9)
(show (vector-map list '#(1 2) '#(a) '#(x y))) ;=> #((1 a x))
(show (vector-map car '#())) ;=> #()
(vector-for-each write '#(1 2))
(vector-for-each (lambda (a b) (write (* a b))) '#(1 2) '#(3 4 5))
(vector-for-each (lambda (a b c) (write c)) '#(1 2) '#(3 4 5) '#(z))
(newline) ;=> 1238z

(show (string-map char-foldcase "AbdEgH")) ;=> "abdegh"
(show (string-map (lambda (c k) (if (eqv? k #\u) (char-upcase c) c)) "studly caps" "ululul")) ;=> "StUdLy"
(string-for-each write "ab")
(string-for-each (lambda (a b) (display (string a b))) "abc" "xy")
(newline) ;=> #\a#\baxby

(fails (map car 5)) ;=> map needs a list, but found 5, an integer
(fails (for-each + '(1 2) '(1 . x))) ;=> for-each needs a list, but found x, a symbol
(fails (map + '(1) '(1) "s")) ;=> map needs a list, but found "s", a string
(fails (vector-map - '(1))) ;=> vector-map needs a vector, but got (1), a list
(fails (string-for-each - 'a)) ;=> string-for-each needs a string, but got a, a symbol
(fails (string-map char->integer "a")) ;=> string-map needs its procedure to give a character, but got 97, an integer
