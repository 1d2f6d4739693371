tactus_node_test(http LABEL e2e)
