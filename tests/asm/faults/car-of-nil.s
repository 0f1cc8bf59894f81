;exit 255
;stderr needs a pair
    R.CAR $0 Nil
