;exit 255
;stderr needs a Bool
here: R.BRANCH 1 here
