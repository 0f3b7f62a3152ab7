library(testthat)
library(homerange)

test_check("homerange")
