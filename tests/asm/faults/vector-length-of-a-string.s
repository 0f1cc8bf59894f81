;exit 255
;stderr needs a vector
    R.VECTOR.LENGTH $0 "ab"
