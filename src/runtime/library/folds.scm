;;; SRFI 1: folds, unfolds and the maps beyond `map`.

(define fold
  (case-lambda
    ((combine result items)
     (let loop ((items items) (result result))
       (list-case 'fold items result
         (loop (cdr items) (combine (car items) result)))))
    ((combine result left right)
     (let loop ((left left) (right right) (result result))
       (list-case 'fold left result
         (list-case 'fold right result
           (loop (cdr left) (cdr right) (combine (car left) (car right) result))))))
    ((combine result items . more)
     (let loop ((lists (cons items more)) (result result))
       (let ((arguments (%cars 'fold lists (list result))))
         (if arguments (loop (%cdrs lists) (apply combine arguments)) result))))))

(define fold-right
  (case-lambda
    ((combine initial items)
     (let loop ((items items))
       (list-case 'fold-right items initial
         (combine (car items) (loop (cdr items))))))
    ((combine initial left right)
     (let loop ((left left) (right right))
       (list-case 'fold-right left initial
         (list-case 'fold-right right initial
           (combine (car left) (car right) (loop (cdr left) (cdr right)))))))
    ((combine initial items . more)
     (let loop ((lists (cons items more)))
       (lists-case 'fold-right (heads lists) initial
         (apply combine (append heads (list (loop (%cdrs lists))))))))))

;; The tails are taken before each call, so that the procedure may change the pairs that it is given.
(define pair-fold
  (case-lambda
    ((combine result items)
     (let loop ((items items) (result result))
       (list-case 'pair-fold items result
         (let ((tail (cdr items)))
           (loop tail (combine items result))))))
    ((combine result items . more)
     (let loop ((lists (cons items more)) (result result))
       (lists-case 'pair-fold (heads lists) result
         (let ((tails (%cdrs lists)))
           (loop tails (apply combine (append lists (list result))))))))))

(define (pair-fold-right combine initial items . more)
  (let loop ((lists (cons items more)))
    (lists-case 'pair-fold-right (heads lists) initial
      (apply combine (append lists (list (loop (%cdrs lists))))))))

(define pair-for-each
  (case-lambda
    ((procedure items)
     (let loop ((items items))
       (list-case 'pair-for-each items (nothing)
         (let ((tail (cdr items)))
           (procedure items)
           (loop tail)))))
    ((procedure items . more)
     (let loop ((lists (cons items more)))
       (lists-case 'pair-for-each (heads lists) (nothing)
         (let ((tails (%cdrs lists)))
           (apply procedure lists)
           (loop tails)))))))

(define (reduce combine identity items)
  (list-case 'reduce items identity
    (let loop ((items (cdr items)) (result (car items)))
      (list-case 'reduce items result
        (loop (cdr items) (combine (car items) result))))))

(define (reduce-right combine identity items)
  (list-case 'reduce-right items identity
    (let loop ((item (car items)) (items (cdr items)))
      (list-case 'reduce-right items item
        (combine item (loop (car items) (cdr items)))))))

(define unfold
  (case-lambda
    ((stop? item-of next seed)
     (unfold stop? item-of next seed (lambda (seed) '())))
    ((stop? item-of next seed tail-of)
     (let loop ((seed seed))
       (if (stop? seed)
           (tail-of seed)
           (let ((item (item-of seed)))
             (cons item (loop (next seed)))))))))

(define unfold-right
  (case-lambda
    ((stop? item-of next seed)
     (unfold-right stop? item-of next seed '()))
    ((stop? item-of next seed tail)
     (let loop ((seed seed) (items tail))
       (if (stop? seed)
           items
           (let ((item (item-of seed)))
             (loop (next seed) (cons item items))))))))

(define map-in-order map)

(define map!
  (case-lambda
    ((procedure items)
     (let loop ((rest items))
       (list-case 'map! rest items
         (set-car! rest (procedure (car rest)))
         (loop (cdr rest)))))
    ((procedure items . more)
     (let loop ((lists (cons items more)))
       (lists-case 'map! (heads lists) items
         (set-car! (car lists) (apply procedure heads))
         (loop (%cdrs lists)))))))

(define append-map
  (case-lambda
    ((procedure items)
     (list-case 'append-map items '()
       (let loop ((items items))
         (let ((results (procedure (car items))) (rest (cdr items)))
           (list-case 'append-map rest results
             (append results (loop rest)))))))
    ((procedure items . more)
     (concatenate (apply map procedure items more)))))

(define append-map! append-map)

(define filter-map
  (case-lambda
    ((procedure items)
     (let loop ((items items))
       (list-case 'filter-map items '()
         (let ((result (procedure (car items))))
           (if result (cons result (loop (cdr items))) (loop (cdr items)))))))
    ((procedure items . more)
     (filter values (apply map procedure items more)))))

(define count
  (case-lambda
    ((wanted? items)
     (let loop ((items items) (total 0))
       (list-case 'count items total
         (loop (cdr items) (if (wanted? (car items)) (+ total 1) total)))))
    ((wanted? items . more)
     (let loop ((lists (cons items more)) (total 0))
       (lists-case 'count (heads lists) total
         (loop (%cdrs lists) (if (apply wanted? heads) (+ total 1) total)))))))

(define (zip items . more)
  (apply map list items more))

(define (unzip1 rows)
  (map car rows))

(define (unzip2 rows)
  (values (map car rows) (map cadr rows)))

(define (unzip3 rows)
  (values (map car rows) (map cadr rows) (map caddr rows)))

(define (unzip4 rows)
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows)))

(define (unzip5 rows)
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows) (map fifth rows)))
