// Upwind transport of the vapour fraction.
//
// Its source is the very rate that the pressure equation has just put into the fluxes, written so that it is
// implicit in alpha. A rate taken afresh from the model diverges.

void Flow::transportVapour()
{
    fvScalarMatrix equation(alpha, dimVolume/dimTime);
    const scalarField flux(faces.gather(phi));
    scalarField inflow(faces.slots, Zero);
    forAll(flux, i) inflow[flux[i] > 0 ? faces[i].nei : faces[i].own] += mag(flux[i]);
    scalarField& upper = equation.upper();
    forAll(upper, i) upper[i] = min(flux[i], 0.0);
    scalarField& lower = equation.lower();
    forAll(lower, i) lower[i] = min(-flux[i], 0.0);
    forAll(mesh.boundary(), patch)
    {
        const fvPatchScalarField& edge = alpha.boundaryField()[patch];
        const scalarField entering(max(-phi.boundaryField()[patch], 0.0));
        if (edge.coupled())
        {
            equation.boundaryCoeffs()[patch] = entering;
            continue;
        }
        const scalarField& weights = mesh.weights().boundaryField()[patch];
        equation.internalCoeffs()[patch] = entering*(1 - edge.valueInternalCoeffs(weights));
        equation.boundaryCoeffs()[patch] = entering*edge.valueBoundaryCoeffs(weights);
    }

    const scalar courant = step*controls.get<scalar>("vapourCourant");
    const scalarField& volume = mesh.V();
    scalarField &centre = equation.diag(), &source = equation.source();
    forAll(volume, cell)
    {
        const scalar old = alpha[cell], inertia = throughput[cell]/courant;
        const scalar made = rate[cell]*volume[cell]*(1 - old*(1 - transfer.densityRatio));
        const scalar filling = max(made, 0.0)/max(1 - old, 1e-9), emptying = max(-made, 0.0)/max(old, 1e-9);
        // The closure advances slowly, so it is pushed on by a share of its last move, which vanishes at rest.
        centre[cell] = inflow[cell] + inertia + filling + emptying + VSMALL;
        source[cell] = inertia*old + filling + push*emptying*(old - previous[cell]);
    }
    previous = alpha.primitiveField();
    equation.solve();
    // Flushing the far tail to zero keeps slow denormal numbers out of the sweeps.
    for (scalar& value : alpha.primitiveFieldRef()) value = value < 1e-12 ? 0 : min(value, 1.0);
    alpha.correctBoundaryConditions();
    updateDensity();
}
