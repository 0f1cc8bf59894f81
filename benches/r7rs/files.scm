;; Writes files in the current folder and reads them back, by datum, line, character and byte.
(import (scheme base) (scheme char) (scheme file) (scheme read) (scheme write))

(define original "files-original.tmp")
(define copy "files-copy.tmp")
(define (discard name) (when (file-exists? name) (delete-file name)))

(define (write-orders count)
  (call-with-output-file original
    (lambda (out)
      (do ((i 0 (+ i 1))) ((= i count))
        (write `(order ,i (item ,(if (even? i) 'bolt 'washer) "zinc plated") #(,(modulo (* i 7) 100) 2.5)) out)
        (newline out)))))

(define (fold-file name next combine start)
  (call-with-input-file name
    (lambda (in)
      (do ((item (next in) (next in)) (result start (combine item result))) ((eof-object? item) result)))))

(define (count-words name)
  (with-input-from-file name
    (lambda ()
      (let scan ((words 0) (inside? #f))
        (let ((c (read-char)))
          (cond ((eof-object? c) words)
                ((char-whitespace? c) (scan words #f))
                (else (scan (if inside? words (+ words 1)) #t))))))))

(define (copy-in-capitals)
  (call-with-output-file copy
    (lambda (out) (fold-file original read-char (lambda (c ignored) (write-char (char-upcase c) out)) #f))))

(define (byte-checksum name)
  (call-with-port (open-binary-input-file name)
    (lambda (in)
      (do ((byte (read-u8 in) (read-u8 in)) (sum 0 (modulo (+ (* sum 31) byte) 1000003)))
          ((eof-object? byte) sum)))))

(define (round-trip)
  (discard original)
  (discard copy)
  (write-orders 5000)
  (copy-in-capitals)
  (list (fold-file original read (lambda (order sum) (+ sum (vector-ref (list-ref order 3) 0))) 0)
        (fold-file copy read-line (lambda (line sum) (+ sum (string-length line))) 0)
        (count-words copy)
        (byte-checksum copy)))

(define rounds 3)
(do ((i 1 (+ i 1))) ((= i rounds)) (round-trip))
(write (round-trip))
(newline)
(discard original)
(discard copy)
