"""The search, which sees a `Problem` and never a promise.

It maximises an objective minus the penalised violations of some constraints. This
package is plain Python; start reading at `loop`.
"""
