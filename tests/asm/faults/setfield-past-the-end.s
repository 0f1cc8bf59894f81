;exit 255
;stderr has no field
    R.TRAP $1 Lib(make-record-type) Symbol(point) Datum((x y))
    R.RECORD $0 $1 1 2
    R.SETFIELD $0 $1 1 2
