;; Searches of long lists, and `equal?` on large trees.
(import (scheme base) (scheme write))

(define (tabulate n make)
  (do ((i (- n 1) (- i 1)) (items '() (cons (make i) items))) ((< i 0) items)))
(define (sum-over items score)
  (do ((items items (cdr items)) (sum 0 (+ sum (score (car items))))) ((null? items) sum)))

(define names (tabulate 600 (lambda (i) (string-append "name-" (number->string (* i 37))))))
(define symbols (map string->symbol names))
(define numbers (tabulate 600 (lambda (i) (* i i))))
(define (points) (tabulate 200 (lambda (i) (list (quotient i 20) (vector 'at (remainder i 20))))))
(define (numbered keys) (map cons keys (tabulate (length keys) (lambda (i) i))))

(define by-symbol (numbered symbols))
(define by-number (numbered numbers))
(define by-name (numbered (map string-copy names)))
(define by-point (numbered (points)))

;; The same dependencies each time: a symbol needs three that come before it.
(define graph
  (tabulate 600 (lambda (i) (map (lambda (j) (list-ref symbols j))
                                 (list i (quotient i 2) (quotient (* i 2) 3) (max 0 (- i 7)))))))
(define (reachable node seen)
  (if (memq node seen)
      seen
      (let visit ((needs (cdr (assq node graph))) (seen (cons node seen)))
        (if (null? needs) seen (visit (cdr needs) (reachable (car needs) seen))))))

(define (tree depth last)
  (if (= depth 0)
      (list 'leaf (string #\a #\b) last)
      (list (tree (- depth 1) 0) (vector depth 2.5 (tree (- depth 1) last)))))
(define trees (list (tree 12 0) (tree 12 1) (tree 12 2)))
(define wanted (tree 12 2))

(define (searches)
  (list (sum-over symbols (lambda (key) (cdr (assq key by-symbol))))
        (sum-over numbers (lambda (key) (cdr (assv key by-number))))
        (sum-over names (lambda (key) (cdr (assoc key by-name))))
        (sum-over (points) (lambda (key) (cdr (assoc key by-point))))
        (sum-over numbers (lambda (key) (length (or (memv (* key 4) numbers) '()))))
        (length (reachable (list-ref symbols 599) '()))
        (length (member wanted trees))
        (length (reverse (apply append (map list-copy graph))))))

(define rounds 32)
(do ((i 1 (+ i 1))) ((= i rounds)) (searches))
(write (searches))
(newline)
