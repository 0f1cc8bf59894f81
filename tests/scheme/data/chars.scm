;; R7RS 6.6: characters.
(include "support/show.scm")

(show (char? #\a) (char? "a") (char? 'a) (char? 97)) ;=> #t #f #f #f
(show (map char->integer '(#\alarm #\backspace #\delete #\escape #\newline #\null #\return #\space #\tab)))
;=> (7 8 127 27 10 0 13 32 9)
(show (char->integer #\x3bb) (integer->char 65) (char->integer (integer->char #x10FFFF))) ;=> 955 #\A 1114111

(define (orders relations . chars) (map (lambda (related?) (apply related? chars)) relations))
(define exactly (list char=? char<? char>? char<=? char>=?))
(define folded (list char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?))
(show (orders exactly #\a #\a #\a) (orders exactly #\a #\b #\c)) ;=> (#t #f #f #t #t) (#f #t #f #t #f)
(show (orders exactly #\b #\a #\a) (orders exactly #\a #\c #\b)) ;=> (#f #f #f #f #t) (#f #f #f #f #f)
(show (orders exactly #\a #\B) (orders folded #\a #\B)) ;=> (#f #f #t #f #t) (#f #t #f #t #f)
(show (orders folded #\a #\A #\a) (orders folded #\Σ #\σ #\ς)) ;=> (#t #f #f #t #t) (#t #f #f #t #t)
(show (char<? #\a #\b) (char=? #\a #\b) (char>=? #\9 #\0) (char<? #\z #\λ #\😀)) ;=> #t #f #t #t

(show (map char-alphabetic? '(#\a #\Z #\Λ #\水 #\1 #\space #\_))) ;=> (#t #t #t #t #f #f #f)
(show (map char-numeric? '(#\0 #\9 #\x0E50 #\a #\. #\½ #\² #\Ⅷ))) ;=> (#t #t #t #f #f #f #f #f)
(show (map char-whitespace? '(#\space #\tab #\newline #\xA0 #\x1680 #\_ #\x200B))) ;=> (#t #t #t #t #t #f #f)
(show (map char-upper-case? '(#\A #\Λ #\a #\3 #\水))) ;=> (#t #t #f #f #f)
(show (map char-lower-case? '(#\a #\λ #\ß #\A #\3))) ;=> (#t #t #t #f #f)

(show (map digit-value '(#\3 #\x0664 #\x0AE6 #\x0EA6 #\a #\. #\²))) ;=> (3 4 0 #f #f #f #f)
;; Five sets of mathematical digits lie side by side.
(show (map digit-value '(#\x1D7CE #\x1D7D7 #\x1D7D8 #\x1D7FF #\xFF19))) ;=> (0 9 0 9 9)

(define (cases c) (string (char-upcase c) (char-downcase c) (char-foldcase c)))
(show (cases #\a) (cases #\A) (cases #\1) (cases #\λ) (cases #\Λ)) ;=> "Aaa" "Aaa" "111" "Λλλ" "Λλλ"
;; One character always maps to one.
(show (cases #\ß) (cases #\ẞ) (cases #\ς) (cases #\ſ) (cases #\ǅ)) ;=> "ßßß" "ẞßß" "Σςσ" "Sſs" "Ǆǆǆ"
(show (cases #\İ) (cases #\ı) (cases #\ᾳ) (cases #\ꭰ)) ;=> "İiİ" "Iıı" "ᾼᾳᾳ" "ᎠꭰᎠ"
