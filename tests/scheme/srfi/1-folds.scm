;;; SRFI 1: folds, unfolds and maps.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(show (fold cons '() '(a b c))) ;=> (c b a)
(show (fold cons* '() '(a b c) '(1 2 3 4))) ;=> (c 3 b 2 a 1)
(show (fold cons* '() '(a b) '(1 2) (circular-list 'x))) ;=> (b 2 x a 1 x)
(show (fold-right cons '(z) '(a b))) ;=> (a b z)
(show (fold-right cons* '() '(a b c) '(1 2 3 4))) ;=> (a 1 b 2 c 3)
(show (fold-right cons* '() '(a b) '(1 2) '(x y z))) ;=> (a 1 x b 2 y)
(show (pair-fold (lambda (pair tail) (set-cdr! pair tail) pair) '() (list 1 2 3))) ;=> (3 2 1)
(show (pair-fold cons* '() '(a b) '(1 2 3))) ;=> ((b) (2 3) (a b) (1 2 3))
(show (pair-fold-right cons '() '(a b c))) ;=> ((a b c) (b c) (c))
(show (list (reduce - 0 '(1 2 3 4)) (reduce - 'none '()) (reduce - 0 '(7)))) ;=> (2 none 7)
(show (list (reduce-right list 0 '(1 2 3)) (reduce-right - 'none '()))) ;=> ((1 (2 3)) none)
(show (unfold (lambda (x) (> x 4)) square (lambda (x) (+ x 1)) 1)) ;=> (1 4 9 16)
(show (unfold not-pair? car cdr '(1 2 . 3) values)) ;=> (1 2 . 3)
(show (unfold-right zero? square (lambda (x) (- x 1)) 4)) ;=> (1 4 9 16)
(show (unfold-right null? car cdr '(1 2) '(z))) ;=> (2 1 z)
(show (list-tabulate 4 -)) ;=> (0 -1 -2 -3)

(show (append-map (lambda (x) (list x (- x))) '(1 3))) ;=> (1 -1 3 -3)
(show (append-map! list '(1 2) '(a b c))) ;=> (1 a 2 b)
(show (map! - (list 1 2))) ;=> (-1 -2)
(show (map! + (list 1 2) '(10 20 30))) ;=> (11 22)
(show (map-in-order - '(1 2))) ;=> (-1 -2)
(show (filter-map (lambda (x) (and (number? x) (* x x))) '(a 1 b 3))) ;=> (1 9)
(show (filter-map (lambda (x y) (and (< x y) y)) '(1 5 2) '(2 4 6))) ;=> (2 6)
(pair-for-each write '(a b))
(pair-for-each (lambda (x y) (write y)) '(a b) '(1 2 3))
(newline) ;=> (a b)(b)(1 2 3)(2 3)
(show (list (count even? '(3 1 4 6)) (count < '(3 1 4 1) (circular-list 1 10)))) ;=> (2 2)

(show (zip '(1 2) '(a b c) (circular-list #t))) ;=> ((1 a #t) (2 b #t))
(show (unzip1 '((1) (2)))) ;=> (1 2)
(show (all (unzip2 '((1 a) (2 b))))) ;=> ((1 2) (a b))
(show (append (all (unzip3 '((1 2 3)))) (all (unzip4 '((1 2 3 4)))))) ;=> ((1) (2) (3) (1) (2) (3) (4))
(show (all (unzip5 '((1 2 3 4 5))))) ;=> ((1) (2) (3) (4) (5))

(fails (fold + '(1 2) 0)) ;=> fold needs a list, but found 0, an integer
(fails (list-tabulate -1 -)) ;=> list-tabulate needs an exact integer, 0 or more, as the count, but got -1, an integer
