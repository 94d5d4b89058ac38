"""What every part needs: errors, progress, kernels, XML, files and wording."""
