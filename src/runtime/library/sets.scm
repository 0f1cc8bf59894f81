;;; SRFI 1: lists as sets. The first argument of `same?` always comes from the earlier list.

;; Whether the relation holds between each list and the next.
(define (%neighbours? related? lists)
  (or (null? lists) (every related? lists (cdr lists))))

;; Whether an item of `earlier` is the same as `item`, which comes from a later list.
(define (%has? same? earlier item)
  (any (lambda (candidate) (same? candidate item)) earlier))

(define (%subset? same? left right)
  (or (eq? left right) (every (lambda (item) (and (member item right same?) #t)) left)))

(define (list= same? . lists)
  (%neighbours? (lambda (left right)
                  (or (eq? left right)
                      (and (= (length left) (length right)) (every same? left right) #t)))
                lists))

(define (lset<= same? . lists)
  (%neighbours? (lambda (left right) (%subset? same? left right)) lists))

(define (lset= same? . lists)
  (%neighbours? (lambda (left right)
                  (and (%subset? same? left right)
                       (every (lambda (item) (%has? same? left item)) right)
                       #t))
                lists))

(define (%adjoin same? set items)
  (fold (lambda (item set) (if (%has? same? set item) set (cons item set))) set items))

(define (lset-adjoin same? set . items)
  (%adjoin same? set items))

(define (lset-union same? . lists)
  (reduce (lambda (items union)
            (if (or (null? union) (eq? items union)) items (%adjoin same? union items)))
          '()
          lists))

(define (lset-intersection same? items . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) items))

(define (lset-difference same? items . others)
  (remove (lambda (item) (any (lambda (other) (member item other same?)) others)) items))

(define (lset-diff+intersection same? items . others)
  (partition (lambda (item) (not (any (lambda (other) (member item other same?)) others))) items))

(define (lset-xor same? . lists)
  (reduce (lambda (items result)
            (append-reverse (lset-difference same? result items)
                            (remove (lambda (item) (%has? same? result item)) items)))
          '()
          lists))

(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-diff+intersection! lset-diff+intersection)
(define lset-xor! lset-xor)
