name: plugspec check
description: Checks plugin manifests and packages, and marks the findings on the changed lines
inputs:
  paths:
    description: The files and folders to check, one on each line
    default: .
  arguments:
    description: Further flags of `plugspec check`, such as `--strict`, with spaces or line breaks between them
    default: ""
runs:
  using: composite
  steps:
    - id: source
      shell: bash
      working-directory: ${{ github.action_path }}/../..
      run: |
        hash=$(find Cargo.* cli codegen generated host runtime schemas -type f | sort | git hash-object --stdin-paths | git hash-object --stdin)
        echo "hash=$hash" >> "$GITHUB_OUTPUT"
    - id: cache
      uses: actions/cache/restore@v6
      with:
        path: ${{ runner.temp }}/plugspec
        key: plugspec-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    - if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}/../..
      run: cargo install --locked --path cli --root "$RUNNER_TEMP/plugspec"
    # Saved here, since the plain cache action saves only if the whole job passes.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v6
      with:
        path: ${{ runner.temp }}/plugspec
        key: ${{ steps.cache.outputs.cache-primary-key }}
    - shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        ARGUMENTS: ${{ inputs.arguments }}
      run: |
        read -ra words <<< "--output github ${ARGUMENTS//[$'\r\n']/ } --"
        while IFS= read -r path; do
          path=${path%$'\r'}
          if [[ -n $path ]]; then words+=("$path"); fi
        done <<< "$PATHS"
        "$RUNNER_TEMP/plugspec/bin/plugspec" check "${words[@]}"
