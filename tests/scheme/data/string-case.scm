;; R7RS 6.7: the full case mappings, which may change a string's length.
(include "support/show.scm")

(define (cases s) (show (string-upcase s) (string-downcase s) (string-foldcase s)))
(cases "") ;=> "" "" ""
(cases "AbC-1@[z") ;=> "ABC-1@[Z" "abc-1@[z" "abc-1@[z"
(cases "Straße") ;=> "STRASSE" "straße" "strasse"
(cases "MAẞ") ;=> "MAẞ" "maß" "mass"
(cases "ﬁſ") ;=> "FIS" "ﬁſ" "fis"

;; A sigma is final after a letter, if no letter follows. Folding has only one sigma.
(cases "ΓΛΏΣΣΑ") ;=> "ΓΛΏΣΣΑ" "γλώσσα" "γλώσσα"
(cases "ΜΈΛΟΣ ΕΝΌΣ") ;=> "ΜΈΛΟΣ ΕΝΌΣ" "μέλος ενός" "μέλοσ ενόσ"
(cases "Σ ΑΣ. ΑΣ'Α") ;=> "Σ ΑΣ. ΑΣ'Α" "σ ας. ασ'α" "σ ασ. ασ'α"
(cases "μέλος") ;=> "ΜΈΛΟΣ" "μέλος" "μέλοσ"

(define (codes s) (map char->integer (string->list s)))
(show (codes (string-downcase "İ")) (codes (string-foldcase "İı"))) ;=> (105 775) (105 775 305)
(show (codes (string-upcase "ǰ")) (codes (string-upcase "\x390;"))) ;=> (74 780) (921 776 769)

(show (string-ci=? "Straße" "STRASSE" "strasse") (string-ci=? "ΑΒΓΣ" "αβγς" "αβγσ")) ;=> #t #t
(show (string-ci<? "aß" "AST") (string-ci>? "aß" "AS") (string-ci=? "ı" "i") (string-ci=? "\x212A;" "k")) ;=> #t #t #f #t
