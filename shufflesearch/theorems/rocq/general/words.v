(* The words of the general statements, beyond those of the vocabulary. *)

Definition range n := upward 0 (Z.to_nat n). (* the list 0, ..., n - 1 *)

Definition sigma n (g : Z -> Z) := fold_right Z.add 0%Z (map g (range n)). (* g 0 + ... + g (n - 1) *)

Definition depths m a := sigma a (fun t => t / m)%Z. (* D(m, a) in the manual *)

Definition mean (y : Z -> Q) T := sum (map y (range T)) / inject_Z T. (* of y 0, ..., y (T - 1) *)

Definition eventually (P : Z -> Prop) := exists first, forall T, (first <= T)%Z -> P T.

Definition tends_to (y : Z -> Q) l := forall e, 0 < e -> eventually (fun T => Qabs (y T - l) <= e).

Definition uniformly_distributed (x : Z -> Q) := (forall t, (0 <= t)%Z -> 0 <= x t <= 1) /\
  forall a b, 0 <= a -> a < b -> b <= 1 ->
  tends_to (mean (fun t => is_at_least (x t) a * is_less (x t) b)) (b - a).

(* 0; then 0, 1/3, 2/3; then 0, 1/5, ..., 4/5; and so on *)
Definition ramps t := let r := Z.sqrt t in inject_Z (t - r * r) / inject_Z (2 * r + 1).

Definition average d (x : Z -> Q) := mean (fun t => objective (map x (upward t d))). (* of windows *)

Definition best_average_is d b := forall e, 0 < e ->
  (forall x, uniformly_distributed x -> eventually (fun T => average d x T <= b + e)) /\
  (exists x, uniformly_distributed x /\ eventually (fun T => b - e <= average d x T)).

(* b is the best long-run average, and c the limit of the maximum over N². *)
Definition limits_are d b c := best_average_is d b /\ exists M,
  (forall N, (1 <= N)%Z -> Any.maximum_is d N (M N)) /\ tends_to (fun N => M N / inject_Z (N * N)) c.
