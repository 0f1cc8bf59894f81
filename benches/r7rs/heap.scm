;; A large live heap whose old objects keep getting young parts: a search tree, buckets and a queue.
(import (scheme base) (scheme write))

(define-record-type node (make-node key history left right) node?
  (key node-key)
  (history node-history set-node-history!)
  (left node-left set-node-left!)
  (right node-right set-node-right!))

(define size 200000)

(define (build low high)
  (and (< low high)
       (let ((key (quotient (+ low high) 2)))
         (make-node key (list (vector key 0)) (build low key) (build (+ key 1) high)))))

(define (find-node tree key)
  (cond ((= key (node-key tree)) tree)
        ((< key (node-key tree)) (find-node (node-left tree) key))
        (else (find-node (node-right tree) key))))

(define (copy-top tree depth)
  (if (and tree (> depth 0))
      (make-node (node-key tree) (node-history tree)
                 (copy-top (node-left tree) (- depth 1)) (copy-top (node-right tree) (- depth 1)))
      tree))

(define (total tree)
  (if tree
      (modulo (+ (vector-ref (car (node-history tree)) 1) (total (node-left tree)) (total (node-right tree)))
              1000003)
      0))

(define root (build 0 size))
(define buckets (make-vector 50000 '()))

;; What goes through the queue lives long enough to grow old, and then dies.
(define front (make-list 40000 #f))
(define back (list-tail front 39999))
(define (rotate! item)
  (set-cdr! back (list item))
  (set! back (cdr back))
  (set! front (cdr front)))

(define (update! step key)
  (let ((found (find-node root key)) (bucket (modulo key (vector-length buckets))))
    (set-node-history! found (list (vector key step) (car (node-history found))))
    (vector-set! buckets bucket
                 (let ((old (vector-ref buckets bucket)))
                   (cons (cons key step) (if (> (length old) 3) '() old))))
    (rotate! (make-vector 12 found))
    (when (zero? (remainder step 8))
      (set-node-left! found (copy-top (node-left found) 4))
      (set-node-right! found (copy-top (node-right found) 4)))))

(define steps 140000)
(do ((step 0 (+ step 1)) (key 0 (modulo (+ (* key 21) 7919) size))) ((= step steps))
  (update! step key))
(write (list (total root) (apply + (map length (vector->list buckets 0 1000))) (length front)))
(newline)
