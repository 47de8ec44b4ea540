;; The convolver's inner loops, four float32 values at a time. Addresses and strides are in bytes.
;; After a change, `npx vitest run kernels -u` assembles this file into kernels.generated.ts.
;;
;; A "vector" is four neighbouring bins as PFFFT's unordered transform leaves them: four real parts, then
;; four imaginary parts, 32 bytes in all. Of V vectors, number v holds the bins from V·(v mod 4) + 4·⌊v / 4⌋ on.
(module
  (import "host" "memory" (memory 1))

  ;; Copies consecutive vectors to places that are $stride apart.
  (func (export "scatter") (param $from i32) (param $to i32) (param $stride i32) (param $vectors i32)
    (loop $vector
      (v128.store (local.get $to) (v128.load (local.get $from)))
      (v128.store offset=16 (local.get $to) (v128.load offset=16 (local.get $from)))
      (local.set $from (i32.add (local.get $from) (i32.const 32)))
      (local.set $to (i32.add (local.get $to) (local.get $stride)))
      (br_if $vector (local.tee $vectors (i32.sub (local.get $vectors) (i32.const 1))))))

  ;; direct = Σ N·Z and mirrored = Σ G·Z over the $entries newest entries of the history, each a block's Z.
  ;; Both tables have a row per vector, so that they are read from start to end with the sums in registers.
  ;; A row of $history is a ring of $rowBytes whose newest entry is at $newest; a row of $filter holds N, G, N, G…
  (func (export "multiply")
    (param $history i32) (param $newest i32) (param $rowBytes i32) (param $filter i32) (param $entries i32)
    (param $direct i32) (param $mirrored i32) (param $vectors i32)
    (local $at i32) (local $entry i32) (local $rowEnd i32)
    (local $zRe v128) (local $zIm v128) (local $re v128) (local $im v128)
    (local $directRe v128) (local $directIm v128) (local $mirroredRe v128) (local $mirroredIm v128)
    (loop $vector
      (local.set $directRe (local.tee $directIm (v128.const i64x2 0 0)))
      (local.set $mirroredRe (local.tee $mirroredIm (v128.const i64x2 0 0)))
      (local.set $entry (local.get $newest))
      (local.set $rowEnd (i32.add (local.get $filter) (i32.shl (local.get $entries) (i32.const 6))))
      (loop $partition
        (local.set $at (i32.add (local.get $history) (local.get $entry)))
        (local.set $zRe (v128.load (local.get $at)))
        (local.set $zIm (v128.load offset=16 (local.get $at)))

        (local.set $re (v128.load (local.get $filter)))
        (local.set $im (v128.load offset=16 (local.get $filter)))
        (local.set $directRe (f32x4.add (local.get $directRe)
          (f32x4.sub (f32x4.mul (local.get $re) (local.get $zRe)) (f32x4.mul (local.get $im) (local.get $zIm)))))
        (local.set $directIm (f32x4.add (local.get $directIm)
          (f32x4.add (f32x4.mul (local.get $re) (local.get $zIm)) (f32x4.mul (local.get $im) (local.get $zRe)))))

        (local.set $re (v128.load offset=32 (local.get $filter)))
        (local.set $im (v128.load offset=48 (local.get $filter)))
        (local.set $mirroredRe (f32x4.add (local.get $mirroredRe)
          (f32x4.sub (f32x4.mul (local.get $re) (local.get $zRe)) (f32x4.mul (local.get $im) (local.get $zIm)))))
        (local.set $mirroredIm (f32x4.add (local.get $mirroredIm)
          (f32x4.add (f32x4.mul (local.get $re) (local.get $zIm)) (f32x4.mul (local.get $im) (local.get $zRe)))))

        (local.set $filter (i32.add (local.get $filter) (i32.const 64)))
        (local.set $entry (i32.add (local.get $entry) (i32.const 32)))
        (if (i32.eq (local.get $entry) (local.get $rowBytes)) (then (local.set $entry (i32.const 0))))
        (br_if $partition (i32.ne (local.get $filter) (local.get $rowEnd))))
      (v128.store (local.get $direct) (local.get $directRe))
      (v128.store offset=16 (local.get $direct) (local.get $directIm))
      (v128.store (local.get $mirrored) (local.get $mirroredRe))
      (v128.store offset=16 (local.get $mirrored) (local.get $mirroredIm))
      (local.set $history (i32.add (local.get $history) (local.get $rowBytes)))
      (local.set $direct (i32.add (local.get $direct) (i32.const 32)))
      (local.set $mirrored (i32.add (local.get $mirrored) (i32.const 32)))
      (br_if $vector (local.tee $vectors (i32.sub (local.get $vectors) (i32.const 1))))))

  ;; sum(k) += conj(source(−k)), without putting the bins in order. The mirrors of the last three bins of
  ;; vector v lie reversed in vector V − 1 − v. That of its first bin starts vector V + 3 − v, or, for
  ;; v < 4, vector −v mod 4: bin 0 and the Nyquist bin are their own mirrors.
  (func (export "addMirror") (param $sum i32) (param $source i32) (param $vectors i32)
    (local $v i32) (local $rest i32) (local $first i32)
    (local.set $rest (i32.add (local.get $source) (i32.shl (local.get $vectors) (i32.const 5))))
    (loop $vector
      (local.set $rest (i32.sub (local.get $rest) (i32.const 32)))
      (local.set $first
        (if (result i32) (i32.lt_u (local.get $v) (i32.const 4))
          (then (i32.add (local.get $source)
            (i32.shl (i32.and (i32.sub (i32.const 0) (local.get $v)) (i32.const 3)) (i32.const 5))))
          (else (i32.add (local.get $rest) (i32.const 128)))))
      (v128.store (local.get $sum) (f32x4.add (v128.load (local.get $sum))
        (v128.load32_lane 0 (local.get $first)
          (i8x16.shuffle 0 1 2 3 12 13 14 15 8 9 10 11 4 5 6 7
            (v128.load (local.get $rest)) (v128.const i64x2 0 0)))))
      (v128.store offset=16 (local.get $sum) (f32x4.sub (v128.load offset=16 (local.get $sum))
        (v128.load32_lane offset=16 0 (local.get $first)
          (i8x16.shuffle 0 1 2 3 12 13 14 15 8 9 10 11 4 5 6 7
            (v128.load offset=16 (local.get $rest)) (v128.const i64x2 0 0)))))
      (local.set $sum (i32.add (local.get $sum) (i32.const 32)))
      (br_if $vector (i32.ne (local.tee $v (i32.add (local.get $v) (i32.const 1))) (local.get $vectors)))))

  ;; The loops below take $count samples, rounded up to a multiple of four.

  ;; Turns little-endian integers of $width bytes (2 to 4) into floats with a full scale of 1. Reads up to 16 bytes on.
  (func (export "widen") (param $from i32) (param $width i32) (param $to i32) (param $count i32)
    (local $picks v128)
    ;; Byte b of lane n is byte (n + 1)·width − 4 + b of the source. Below the sample, an index past 15 picks zero.
    (local.set $picks (v128.or
      (i8x16.add (v128.const i8x16 -4 -3 -2 -1 -4 -3 -2 -1 -4 -3 -2 -1 -4 -3 -2 -1)
        (i32x4.mul (v128.const i32x4 0x01010101 0x02020202 0x03030303 0x04040404) (i32x4.splat (local.get $width))))
      (i32x4.splat (i32.wrap_i64
        (i64.shr_u (i64.const 0xffffffff) (i64.extend_i32_u (i32.shl (local.get $width) (i32.const 3))))))))
    (loop $four
      (v128.store (local.get $to) (f32x4.mul (f32x4.splat (f32.const 0x1p-31))
        (f32x4.convert_i32x4_s (i8x16.swizzle (v128.load (local.get $from)) (local.get $picks)))))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $width) (i32.const 2))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  ;; The largest magnitude. Magnitudes are compared as integers, where NaN ranks highest and so is not lost.
  (func (export "peak") (param $at i32) (param $count i32) (result f32)
    (local $peak v128)
    (loop $four
      (local.set $peak (i32x4.max_u (local.get $peak) (f32x4.abs (v128.load (local.get $at)))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0))))
    (local.set $peak (i32x4.max_u (local.get $peak)
      (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $peak) (local.get $peak))))
    (f32.max (f32x4.extract_lane 0 (local.get $peak)) (f32x4.extract_lane 1 (local.get $peak))))

  (func (export "scale") (param $at i32) (param $count i32) (param $gain f32)
    (loop $four
      (v128.store (local.get $at) (f32x4.mul (v128.load (local.get $at)) (f32x4.splat (local.get $gain))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))
)
