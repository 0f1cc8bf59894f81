;; Text in several scripts: splitting, case, sorting, searching, UTF-8 and edit distance.
(import (scheme base) (scheme char) (scheme write))

(define syllables '#("ka" "lö" "Mé" "ñu" "ri" "Žo" "λα" "Πε" "θι" "до" "Бы" "жу" "水" "山" "ta" "On"))
(define gaps '#(" " " " " " ", " " — " ". " " 🙂 " "\n"))

(define seed 7)
(define (pick choices)
  (set! seed (modulo (+ (* seed 75) 74) 65537))
  (vector-ref choices (modulo (quotient seed 11) (vector-length choices))))

(define text
  (let ((out (open-output-string)))
    (do ((i 0 (+ i 1))) ((= i 6000) (get-output-string out))
      (do ((n (pick '#(1 2 2 3 4)) (- n 1))) ((= n 0)) (write-string (pick syllables) out))
      (write-string (pick gaps) out))))

(define (words-of text)
  (let scan ((i (string-length text)) (end #f) (words '()))
    (cond ((and (> i 0) (char-alphabetic? (string-ref text (- i 1)))) (scan (- i 1) (or end i) words))
          (end (scan i #f (cons (substring text i end) words)))
          ((> i 0) (scan (- i 1) #f words))
          (else words))))

(define (merge-words a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((string=? (car a) (car b)) (merge-words (cdr a) b))
        ((string<? (car a) (car b)) (cons (car a) (merge-words (cdr a) b)))
        (else (cons (car b) (merge-words a (cdr b))))))

(define (sorted-set words n)
  (if (= n 1)
      (list (car words))
      (let ((half (quotient n 2)))
        (merge-words (sorted-set words half) (sorted-set (list-tail words half) (- n half))))))

(define (occurrences pattern text)
  (let ((width (string-length pattern)))
    (do ((i (- (string-length text) width) (- i 1))
         (count 0 (let compare ((j 0))
                    (cond ((= j width) (+ count 1))
                          ((char=? (string-ref pattern j) (string-ref text (+ i j))) (compare (+ j 1)))
                          (else count)))))
        ((< i 0) count))))

(define (edit-distance a b)
  (let* ((n (string-length b)) (row (make-vector (+ n 1) 0)))
    (do ((j 0 (+ j 1))) ((> j n)) (vector-set! row j j))
    (string-for-each
     (lambda (c)
       (let fill ((j 0) (diagonal (vector-ref row 0)) (left (+ (vector-ref row 0) 1)))
         (vector-set! row j left)
         (when (< j n)
           (let ((above (vector-ref row (+ j 1))))
             (fill (+ j 1) above
                   (min (+ above 1) (+ left 1) (if (char=? c (string-ref b j)) diagonal (+ diagonal 1))))))))
     a)
    (vector-ref row n)))

(define (capitalise word)
  (string-append (string (char-upcase (string-ref word 0))) (string-copy word 1) " "))

(define (survey)
  (let* ((words (map string-downcase (words-of text)))
         (vocabulary (sorted-set words (length words)))
         (titled (apply string-append (map capitalise vocabulary)))
         (bytes (string->utf8 titled)))
    (list (length vocabulary)
          (bytevector-length bytes)
          (string-ci=? (utf8->string bytes) (string-upcase titled))
          (occurrences "λαдо" text)
          (occurrences "🙂" (list->string (reverse (string->list text))))
          (edit-distance (substring text 0 150) (string-map char-downcase (substring text 40 190))))))

(define rounds 14)
(do ((i 1 (+ i 1))) ((= i rounds)) (survey))
(write (survey))
(newline)
