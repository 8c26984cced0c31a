;;; lint.el --- Compile and checkdoc the files of the command line  -*- lexical-binding: t -*-

;;; Commentary:

;; Any warning fails.

;;; Code:

(require 'bytecomp)
(require 'checkdoc)

(let* ((output (make-temp-file "tlsf-lint" nil ".elc"))
       (byte-compile-dest-file-function (lambda (_) output))
       (byte-compile-error-on-warn t)
       (is-clean t))
  (dolist (file command-line-args-left)
    (unless (byte-compile-file file)
      (setq is-clean nil))
    (checkdoc-file file))
  (delete-file output)
  ;; Checkdoc reports in no other way.
  (kill-emacs (if (and is-clean (not (get-buffer "*Warnings*"))) 0 1)))

;;; lint.el ends here
