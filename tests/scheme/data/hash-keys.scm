;; How hash tables compare, keep and order their keys.
(include "support/show.scm")

;; Whether a table that holds `key` finds `probe`.
(define (finds? same? key probe)
  (let ((table (make-hash-table same?)))
    (hash-table-set! table key #t)
    (hash-table-ref/default table probe #f)))
(define (found-by make) (map (lambda (same?) (finds? same? (make) (make))) (list eqv? equal?)))

(show (found-by (lambda () 'a)) (found-by (lambda () 1.5)) (found-by (lambda () car))) ;=> (#t #t) (#t #t) (#t #t)
(show (found-by (lambda () (string->number "100000000000000000000/3")))) ;=> (#t #t)
(show (found-by (lambda () (list 1 (vector (string #\a) (bytevector 2)))))) ;=> (#f #t)
(show (finds? equal? 2 2.0) (finds? equal? 0.0 -0.0) (finds? equal? '(1 2) '#(1 2))) ;=> #f #f #f
(show (finds? string=? "ab" (string #\a #\b)) (finds? string=? "ab" "AB")) ;=> #t #f
(show (finds? string-ci=? "ab" "AB") (finds? string-ci=? "Straße" "STRASSE")) ;=> #t #t
(show (finds? equal? '#0=(a b . #0#) '#1=(a b a b . #1#)) (finds? equal? '#2=#(#2# #2#) '#3=#(#3# #3#))) ;=> #t #t

;; These differ beyond the part that is hashed.
(define (long last) (let ((v (make-vector 3000 0))) (vector-set! v 2999 last) v))
(show (finds? equal? (long 1) (long 1)) (finds? equal? (long 1) (long 2))) ;=> #t #f

;; Keys that are compared by identity are found after they have moved, or changed.
(let ((table (make-hash-table eq?)) (keys (map list (iota 50))))
  (for-each (lambda (key) (hash-table-set! table key (car key))) keys)
  (for-each (lambda (key) (set-car! key (make-vector 10 0))) keys)
  (show (apply + (map (lambda (key) (hash-table-ref table key)) keys)))) ;=> 1225

;; The order is that of insertion, through growth and deletion.
(define table (make-hash-table))
(do ((i 0 (+ i 1))) ((= i 200))
  (hash-table-set! table i (* i i))
  (unless (zero? (remainder (- i 3) 50)) (hash-table-delete! table (- i 3))))
(hash-table-set! table 50 'changed)
(show (hash-table-size table) (hash-table-keys table)) ;=> 7 (0 50 100 150 197 198 199)
(show (hash-table-values table)) ;=> (0 changed 10000 22500 38809 39204 39601)

;; Neither a copy nor a listing shares entries with the table.
(define copy (hash-table-copy table))
(hash-table-set! copy 0 'copy)
(set-cdr! (car (hash-table->alist table)) 'listing)
(show (hash-table-ref table 0) (hash-table-ref copy 0)) ;=> 0 copy
(hash-table-clear! table)
(show (hash-table->alist table) (hash-table-size copy) (hash-table? copy) (hash-table? '())) ;=> () 7 #t #f

(show (= (hash (list 1 "a")) (hash (list 1 (string #\a)))) (= (string-ci-hash "Maß") (string-ci-hash "MASS"))) ;=> #t #t
(show (map (lambda (f) (< -1 (f "key" 7) 7)) (list hash string-hash string-ci-hash hash-by-identity))) ;=> (#t #t #t #t)
(show (= (hash 'key) (hash 'key (expt 2 64))) (hash 'key 1)) ;=> #t 0
