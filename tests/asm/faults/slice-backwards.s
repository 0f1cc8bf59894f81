;exit 255
;stderr from 2 to 3, but got 1
    R.SLICE $0 "abc" 2 1
