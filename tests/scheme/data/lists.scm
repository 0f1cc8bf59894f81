;; R7RS 6.4: pairs and lists.
(include "support/show.scm")

(define x (list 'a 'b 'c))
(define y x)
(show y (list? y)) ;=> (a b c) #t
(set-cdr! x 4)
(show x (eqv? x y) y (list? y)) ;=> (a . 4) #t (a . 4) #f
(set-cdr! x x)
(show (list? x)) ;=> #f

(show '(a . (b . (c . ()))) '(a . (b . (c . d)))) ;=> (a b c) (a b c . d)
(show (pair? '(a . b)) (pair? '(a b c)) (pair? '()) (pair? '#(a b))) ;=> #t #t #f #f
(show (cons 'a '()) (cons '(a) '(b c d)) (cons "a" '(b c))) ;=> (a) ((a) b c d) ("a" b c)
(show (cons 'a 3) (cons '(a b) 'c)) ;=> (a . 3) ((a b) . c)
(show (car '(a b c)) (car '((a) b c d)) (car '(1 . 2)) (cdr '((a) b c d)) (cdr '(1 . 2))) ;=> a (a) 1 (b c d) 2
(show (null? '()) (null? '(a)) (null? #f) (list? '(a b c)) (list? '()) (list? '(a . b))) ;=> #t #f #f #t #t #f
(show (make-list 2 3) (make-list 0 3) (length (make-list 4))) ;=> (3 3) () 4
(show (list 'a (+ 3 4) 'c) (list) (apply list '(1 2))) ;=> (a 7 c) () (1 2)
(show (length '(a b c)) (length '(a (b) (c d e))) (length '())) ;=> 3 3 0

(show (append '(x) '(y)) (append '(a) '(b c d)) (append '(a (b)) '((c)))) ;=> (x y) (a b c d) (a (b) (c))
(show (append '(a b) '(c . d)) (append '() 'a) (append) (append 1)) ;=> (a b c . d) a () 1
(show (append '(1) '() '(2 3) '() '(4)) (append '() '()) (append '(1) 2)) ;=> (1 2 3 4) () (1 . 2)
(let* ((head (list 1)) (tail (list 2)) (whole (append head tail)))
  (show (eq? whole head) (eq? (cdr whole) tail))) ;=> #f #t
(show (reverse '(a b c)) (reverse '(a (b c) d (e (f)))) (reverse '())) ;=> (c b a) ((e (f)) d (b c) a) ()

(show (list-tail '(a b c d) 2) (list-tail '(a b) 2) (list-tail '(a . b) 1) (list-tail '() 0)) ;=> (c d) () b ()
(show (list-ref '(a b c d) 2) (list-ref '(a b c d) (exact (round 1.8))) (list-ref '(a . b) 0)) ;=> c c a
(let ((items (list 'one 'two 'five!))) (list-set! items 2 'three) (show items)) ;=> (one two three)

(show (memq 'a '(a b c)) (memq 'b '(a b c)) (memq 'a '(b c d))) ;=> (a b c) (b c) #f
(show (memq (list 'a) '(b (a) c)) (member (list 'a) '(b (a) c))) ;=> #f ((a) c)
(show (member "B" '("a" "b" "c") string-ci=?) (memv 101 '(100 101 102))) ;=> ("b" "c") (101 102)
(show (memv 1/2 '(0.5 1/2)) (memv 2.0 '(2)) (member 2.0 '(1 2 3) =)) ;=> (1/2) #f (2 3)
(define e '((a 1) (b 2) (c 3)))
(show (assq 'a e) (assq 'b e) (assq 'd e) (assq 'a '())) ;=> (a 1) (b 2) #f #f
(show (assq (list 'a) '(((a)) ((b)))) (assoc (list 'a) '(((a)) ((b))))) ;=> #f ((a))
(show (assoc 2.0 '((1 1) (2 4) (3 9)) =) (assv 5 '((2 3) (5 7) (11 13)))) ;=> (2 4) (5 7)
(show (assv (expt 2 70) (list (cons (expt 4 35) 'big)))) ;=> (1180591620717411303424 . big)

(let* ((a '(1 8 2 8)) (b (list-copy a))) (set-car! b 3) (show a b)) ;=> (1 8 2 8) (3 8 2 8)
(show (list-copy '()) (list-copy '(1 2 . 3)) (list-copy "text")) ;=> () (1 2 . 3) "text"
(let ((a (list (list 1)))) (show (eq? (car a) (car (list-copy a))))) ;=> #t

;; Each leaf is the number of its path, where the first step is the highest bit.
(define (tree depth n) (if (= depth 0) n (cons (tree (- depth 1) (* 2 n)) (tree (- depth 1) (+ (* 2 n) 1)))))
(define (leaves depth . accessors) (map (lambda (f) (f (tree depth 0))) accessors))
(show (leaves 1 car cdr) (leaves 2 caar cdar cadr cddr)) ;=> (0 1) (0 1 2 3)
(show (leaves 3 caaar cdaar cadar cddar caadr cdadr caddr cdddr)) ;=> (0 1 2 3 4 5 6 7)
(show (leaves 4 caaaar cdaaar cadaar cddaar caadar cdadar caddar cdddar)) ;=> (0 1 2 3 4 5 6 7)
(show (leaves 4 caaadr cdaadr cadadr cddadr caaddr cdaddr cadddr cddddr)) ;=> (8 9 10 11 12 13 14 15)
(show (cadr '(1 2 3)) (cddr '(1 2 3)) (caddr '(1 2 3)) (cdadr '(1 (2 3)))) ;=> 2 (3) 3 (3)
(let ((p (apply cons '(1 2))))
  (for-each (lambda (set value) (set p value)) (list set-car! set-cdr!) '(a b))
  (show p)) ;=> (a . b)
