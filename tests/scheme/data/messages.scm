;; A wrong argument gets a message with the procedure, what it needs and what it got.
(include "support/show.scm")

(show-error (length '(1 . 2))) ;=> length needs a proper list, but got (1 . 2), a pair
(show-error (append '(1) 2 '(3))) ;=> append needs a proper list, but got 2, an integer
(show-error (apply caddr '((1 2)))) ;=> caddr needs a pair whose cddr is a pair, but got (1 2), a list
(show-error (list-ref '(a b) 2)) ;=> list-ref needs an index from 0 to 1, but got 2
(show-error (list-tail '(a b) -1)) ;=> list-tail needs an index from 0 to 2, but got -1
(show-error (list-ref '#(a b) 0)) ;=> list-ref needs a list, but got #(a b), a vector
(show-error (assq 'a '(b))) ;=> assq needs a pair as each item of the list, but got b, a symbol
(show-error (symbol->string "a")) ;=> symbol->string needs a symbol, but got "a", a string
(show-error (char<? #\b #\a "c")) ;=> char<? needs a character, but got "c", a string
(show-error (integer->char #xD800))
;=> integer->char needs a Unicode scalar value, from 0 to #xD7FF or from #xE000 to #x10FFFF, but got 55296, an integer
(show-error (substring "abc" 2 1)) ;=> substring needs an index from 2 to 3, but got 1
(show-error (string-copy "abc" 4)) ;=> string-copy needs an index from 0 to 3, but got 4
(show-error (list->string '(#\a b))) ;=> list->string needs a character, but got b, a symbol
(show-error (make-vector -1)) ;=> make-vector needs a length that is an exact integer, 0 or more, but got -1, an integer
(show-error (vector-copy! (vector 1 2) 1 #(a b))) ;=> vector-copy! has 2 to copy, but from index 1 the target has room for 1
(show-error (bytevector 256)) ;=> bytevector needs a byte, from 0 to 255, but got 256, an integer
(show-error (utf8->string #u8(65 206 187) 0 2)) ;=> utf8->string needs UTF-8, but no whole character starts at index 1
(show-error (hash 1 0)) ;=> hash needs a positive exact integer as the bound, but got 0, an integer
(show-error (hash-table-ref '() 1)) ;=> hash-table-ref needs a hash table, but got (), the empty list
(show-error (hash-table-update!/default 5 'key - 0)) ;=> hash-table-update!/default needs a hash table, but got 5, an integer
(show-error (hash-table-merge! (make-hash-table) 5)) ;=> hash-table-merge! needs a hash table, but got 5, an integer
