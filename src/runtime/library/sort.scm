;;; Stable merge sort. Schemes disagree on where the ordering goes, so it may come first or last.

;; Joins two sorted lists into one, made of their own pairs. A link changes only where a run ends.
(define (%merge! less? left right)
  (define (after-left last left right)
    (cond ((null? left) (set-cdr! last right))
          ((less? (car right) (car left))
           (set-cdr! last right)
           (after-right right left (cdr right)))
          (else (after-left left (cdr left) right))))
  (define (after-right last left right)
    (cond ((null? right) (set-cdr! last left))
          ((less? (car right) (car left)) (after-right right left (cdr right)))
          (else
           (set-cdr! last left)
           (after-left left (cdr left) right))))
  (cond ((null? left) right)
        ((null? right) left)
        ((less? (car right) (car left)) (after-right right left (cdr right)) right)
        (else (after-left left (cdr left) right) left)))

;; A new sorted list of the vector's items.
(define (%sorted-items less? items)
  (let sorted ((start 0) (count (vector-length items)))
    (cond ((> count 2)
           (let* ((half (quotient count 2))
                  (left (sorted start half)))
             (%merge! less? left (sorted (+ start half) (- count half)))))
          ((= count 2)
           (let ((a (vector-ref items start)) (b (vector-ref items (+ start 1))))
             (if (less? b a) (list b a) (list a b))))
          ((= count 1) (list (vector-ref items start)))
          (else '()))))

(define (%sort who items less?)
  (cond ((and (procedure? items) (not (procedure? less?))) (%sort who less? items))
        ((not (procedure? less?)) (%expected who "a procedure that orders two items, such as `<`" less?))
        ((vector? items) (list->vector (%sorted-items less? items)))
        ((list? items) (%sorted-items less? (list->vector items)))
        (else (%expected who "a list or a vector" items))))

(define (sort items less?)
  (%sort 'sort items less?))

(define (list-sort less? items)
  (%sort 'list-sort items less?))

(define (vector-sort less? items)
  (%sort 'vector-sort items less?))

;; A list keeps its pairs in their order, so a variable that held it holds the sorted list.
(define (sort! items less?)
  (let ((sorted (%sort 'sort! items less?))
        (items (if (procedure? items) less? items)))
    (if (vector? items)
        (vector-copy! items 0 sorted)
        (do ((rest items (cdr rest)) (sorted sorted (cdr sorted)))
            ((null? rest))
          (set-car! rest (car sorted))))
    items))

(define (merge left right less?)
  (cond ((and (procedure? left) (not (procedure? less?))) (merge right less? left))
        (else
         (expect merge procedure? less? "a procedure that orders two items, such as `<`")
         (expect merge list? left "a list")
         (expect merge list? right "a list")
         (%merge! less? (list-copy left) (list-copy right)))))
