;exit 255
;stderr needs a `point` record
    R.TRAP $1 Lib(make-record-type) Symbol(point) Datum((x y))
    R.FIELD $0 57 $1 0
