"""What a caller asks of a partition: one module for each promise.

`base.Promise` is the interface, and `registry.KINDS` lists the promises.
"""
