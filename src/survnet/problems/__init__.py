"""One package per problem family, and the pipeline that they share."""
