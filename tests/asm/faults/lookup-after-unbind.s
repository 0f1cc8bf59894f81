;exit 255
;stderr `gone` is not defined
    R.BIND "gone" 1
    R.UNBIND "gone"
    R.LOOKUP $0 "gone"
