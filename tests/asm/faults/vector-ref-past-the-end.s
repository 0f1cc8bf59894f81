;exit 255
;stderr from 0 to 1, but got 2
    R.VECTOR.REF $0 Datum(#(1 2)) 2
